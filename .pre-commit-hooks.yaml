- id: rprs-check
  name: rprs check
  description: Decide the queries of .rprs specs.
  entry: rprs check
  language: python
  files: \.rprs$
  require_serial: true
- id: rprs-fmt
  name: rprs fmt
  description: Format .rprs specs in place.
  entry: rprs fmt
  language: python
  files: \.rprs$
