name: Publish the book, its PDF and the notebooks that run in the browser

on:
  push:
  workflow_dispatch:

permissions:
  contents: read
  pages: read

jobs:
  build:
    if: ${{ !github.event.repository.fork }} # a student's fork has no site to publish
    runs-on: ubuntu-latest
    timeout-minutes: 45
    concurrency: # of this job alone, so that no deployment is cancelled
      group: build-${{ github.ref }}
      cancel-in-progress: true
    env:
      TRANSPORT_REPOSITORY: ${{ github.repository }} # what the Binder and Colab buttons open
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install TeX, for the PDF
        run: >-
          sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends
          latexmk texlive-xetex texlive-fonts-recommended fonts-texgyre librsvg2-bin
      - id: address
        uses: actions/configure-pages@v6
      - run: make pdf site
        env: # where downloaded notebooks get the library
          TRANSPORT_SITE: ${{ vars.TRANSPORT_SITE || steps.address.outputs.base_url }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/site

  publish:
    needs: build
    if: github.ref_name == github.event.repository.default_branch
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
