"""One module for each kind of answer. Its `compare` tests the property that defines a right one."""
