"""Light beams, and the parts that cut them."""
