format: jb-book
root: book/welcome
parts:
  - caption: Part I. Competition
    chapters:
      - file: chapters/01-primer
      - file: chapters/02-competition
      - file: chapters/03-coexistence-range
  - caption: Reference
    chapters:
      - file: book/api
