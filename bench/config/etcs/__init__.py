"""The ETCS blocks of users' files."""
