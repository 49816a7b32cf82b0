"""`paveplan needs`: the least level yearly budget that meets a target."""
