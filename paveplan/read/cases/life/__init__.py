"""The sections, axle loads and prices that the Texas equations take."""
