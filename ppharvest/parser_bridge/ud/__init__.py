"""What Universal Dependencies asks of a tree, and how to build or mend one so that it complies."""
