# The works that chapters cite. A report lists those that it cites, and no others.
# `cited` is the name in the text; `entry` is Markdown.

johnston:
  cited: Johnston (2011)
  entry: >-
    Johnston, R. (2011). *Structural Reliability of Australian Standard AS 2870:2011 Residential
    slabs and footings*. Report Q10070801-2, Quasar Management Services Pty Ltd.
abcb-handbook:
  cited: ABCB (2019)
  entry: >-
    ABCB (2019). *Handbook: Structural Reliability Verification Method*. Australian Building Codes
    Board, Canberra.
elms:
  cited: Elms
  entry: >-
    Elms, D. G. Reliability-based risk factors. *Bulletin of the New Zealand Society for Earthquake
    Engineering*.
vrouwenvelder-siemes:
  cited: Vrouwenvelder and Siemes
  entry: >-
    Vrouwenvelder, A. C. W. M. and Siemes, A. J. M. *Probabilistic calibration procedure for the
    derivation of partial safety factors for the Netherlands building codes*. TNO Institute for
    Building Materials and Structures.
jcss-examples:
  cited: Vrouwenvelder, Holicky and Markova
  entry: >-
    Vrouwenvelder, T., Holicky, M. and Markova, J. *JCSS Probabilistic Model Code: Example
    Applications*.
jcss-code:
  cited: JCSS (2001)
  entry: JCSS (2001). *Probabilistic Model Code*. Joint Committee on Structural Safety.
as1170.0:
  cited: AS/NZS 1170.0:2002
  entry: >-
    AS/NZS 1170.0:2002. *Structural design actions, Part 0: General principles*. Standards Australia
    and Standards New Zealand.
iso2394-1998:
  cited: ISO 2394:1998
  entry: >-
    ISO 2394:1998. *General principles on reliability for structures*. International Organization
    for Standardization.
iso2394-2015:
  cited: ISO 2394:2015
  entry: >-
    ISO 2394:2015. *General principles on reliability for structures*. International Organization
    for Standardization.
en1990:
  cited: EN 1990:2002
  entry: >-
    EN 1990:2002. *Eurocode: Basis of structural design*. European Committee for Standardization.
ncc-2019:
  cited: NCC 2019
  entry: NCC 2019. *National Construction Code*. Australian Building Codes Board.
ncc-2022:
  cited: NCC 2022
  entry: NCC 2022. *National Construction Code*. Australian Building Codes Board.
ncc-2025:
  cited: NCC 2025
  entry: NCC 2025. *National Construction Code*. Australian Building Codes Board.
nzmrm:
  cited: NZ Metal Roofing Manufacturers
  entry: NZ Metal Roofing Manufacturers. *Code of Practice*, version 3.0.
