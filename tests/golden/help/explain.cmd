basport explain variable-overlap
