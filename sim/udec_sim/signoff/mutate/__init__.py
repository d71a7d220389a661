"""`make mutate`: plants random faults in the RTL, and counts those that the gate catches."""
