# A test that needs statements first gets them at the end of the body and before a continue.
basport translate --to picaxe loop-tests.bas
