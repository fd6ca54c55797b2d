basport generate bash
