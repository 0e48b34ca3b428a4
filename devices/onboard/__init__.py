"""Parts that only a train can carry, and the train itself as actions address it."""
