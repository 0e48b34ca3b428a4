"""What is drawn over and around the picture: bars, cards, labels and plots."""
