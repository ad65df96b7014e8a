"""For MkDocs: a search that also works when the site is opened from a file.

There a browser neither fetches the index nor starts a worker from a script's address, so both are
also written as plain scripts. The theme's own `offline` plugin would load its remedy from the web.
"""

import json
from pathlib import Path

WORKER = "search/worker_from_file.js"
# The theme starts one worker, the search's. This starts it from its text instead.
START_FROM_TEXT = """\
if (location.protocol === "file:") {
  const source = new Blob([%s], { type: "text/javascript" });
  window.Worker = class extends Worker {
    constructor() {
      super(URL.createObjectURL(source));
    }
  };
}
"""


def on_config(config):
    config.extra["polyfills"] = [WORKER]  # the theme loads these before its own script


def on_post_build(config):
    site = Path(config.site_dir)
    (worker,) = site.glob("assets/javascripts/workers/search.*.js")
    (site / WORKER).write_text(START_FROM_TEXT % json.dumps(worker.read_text("utf-8")), "utf-8")
    index = (site / "search/search_index.json").read_text("utf-8")
    (site / "search/search_index.js").write_text(f"var __index = {index};", "utf-8")
