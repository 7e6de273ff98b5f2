"""Reading recordings and other input files, and bringing their signals to the frame rate."""
