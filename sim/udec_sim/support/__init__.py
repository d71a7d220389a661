"""What every target needs: the project's folders, make's variables, lists and tables."""
