"""What the page's script needs to draw the maps, and to answer "what if"."""
