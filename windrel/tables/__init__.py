"""Tables in text files and workbooks, and the inputs that come as one table."""
