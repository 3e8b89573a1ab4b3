format: 1
title: A bracket
verification: {codes: [ncc-2025]}
