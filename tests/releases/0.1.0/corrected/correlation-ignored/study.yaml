format: 1
title: A bracket
verification: {resistances: {R: {formula: f * t}}}
