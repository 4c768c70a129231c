name: Test and publish the book

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read
  pages: read

jobs:
  test:
    # A pull request from this repository is tested by its push.
    if: github.event_name != 'pull_request' || github.event.pull_request.head.repo.full_name != github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 45
    concurrency: # of this job alone, so that no deployment is cancelled
      group: test-${{ github.ref }}
      cancel-in-progress: true
    container:
      image: python:3.11-bookworm # Debian, whose chromium is a package and not a snap
      options: --privileged # the grading sandbox creates namespaces
    env:
      # What the Binder buttons open: the student edition, or else this repository if it is public.
      TRANSPORT_REPOSITORY: >-
        ${{ vars.TRANSPORT_REPOSITORY || (!github.event.repository.private && github.repository) || '' }}
    outputs:
      site: ${{ steps.site.outcome }}
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
      - id: address
        name: Ask for the site's address, if this repository publishes it
        if: env.TRANSPORT_REPOSITORY != '' && github.ref_name == github.event.repository.default_branch
        uses: actions/configure-pages@v6
      - id: site
        if: steps.address.outcome == 'success'
        run: bash .ci/install pdf && make pdf site
        env: # where downloaded notebooks get the library
          TRANSPORT_SITE: ${{ vars.TRANSPORT_SITE || steps.address.outputs.base_url }}
      - if: steps.site.outcome == 'success'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/site

  publish:
    needs: test
    if: needs.test.outputs.site == 'success'
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
