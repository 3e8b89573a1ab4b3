format: 1
title: A bracket
verification: {}
