"""--law joint: the learned tail, drawing also on the other sex and the other years."""
