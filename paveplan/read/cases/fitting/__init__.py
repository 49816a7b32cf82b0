"""The tables of histories, lives and sites that `curve`, `survival` and `duration` take."""
