"""The file formats of elections, whose voters have no names."""
