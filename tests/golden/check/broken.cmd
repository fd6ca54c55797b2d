basport check broken-picaxe.bas broken.logo
basport check --dialect stickos broken-stickos.bas
basport check --dialect tinybasic broken-tinybasic.bas
