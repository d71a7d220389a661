"""What every target needs: the project's folders, options, lists and tables."""
