"""The five papers, reproduced: a folder for each first author."""
