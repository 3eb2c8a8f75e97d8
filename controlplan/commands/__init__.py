"""One public function per command: a scenario in, a result out."""
