site_name: fairvote
site_description: A group rates items and gets the few that are fairest to everyone.

theme:
  name: mkdocs
  highlightjs: false  # The theme would load it from another site.
extra_css:
  - tables.css

# `mkdocs build --strict` fails on any warning.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Organizers and members:
      - users/polls.md
      - users/ballots.md
      - users/results.md
      - users/rules.md
      - users/kinds.md
      - users/groups.md
      - users/seasons.md
      - users/dates.md
      - users/admin.md
      - users/uploads.md
      - users/files.md
      - users/languages.md
      - users/privacy.md
      - users/secret-ballots.md
      - users/limits.md
  - Operators:
      - operators/server.md
      - operators/container.md
      - operators/network.md
      - operators/mail.md
      - operators/rate-limits.md
      - operators/workers.md
      - operators/backups.md
      - operators/upgrading.md
  - Programmers:
      - library/python.md
      - library/rounds.md
      - library/explain.md
      - library/formats.md
      - library/pareto.md
      - library/subadditive.md
      - library/methods.md
      - library/reductions.md
      - library/paper.md
      - library/command.md
      - library/api.md
      - library/export.md
  - Developers:
      - developers/code.md
      - developers/testing.md
      - developers/translations.md
      - developers/search.md
      - developers/benchmarks.md
      - developers/index.md
