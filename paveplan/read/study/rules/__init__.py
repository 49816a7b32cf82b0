"""An agency's rules, from the study's keys to the optimizer's `Rules`."""
