"""One module or package for each public function, named after it."""
