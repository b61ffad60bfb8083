// As little as a Node process can do.
