"""Opens the report in a real browser and asks it what it shows."""

import html
import json
import os
import shutil

from harness import CommandTest, cube, main

PROBE = """<script>addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const hasOrange = image => {
    const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    context.drawImage(image, 0, 0);
    const pixels = context.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data;
    return pixels.some((red, place) => place % 4 == 0 && red > pixels[place + 2] + 30);
  };
  const labels = all("section:first-of-type svg .label").map(label => label.getBoundingClientRect());
  const overlap = (a, b) => a != b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const seen = {
    headings: all("h2").map(heading => heading.textContent),
    images: all("section:first-of-type img").map(image => [image.alt, image.naturalWidth, hasOrange(image)]),
    dots: all("section:first-of-type circle").length,
    longestBar: all(".sizes i").reduce((a, b) => a.offsetWidth < b.offsetWidth ? b : a).parentNode.previousSibling.textContent,
    labelsOverlap: labels.some(a => labels.some(b => overlap(a, b))),
    scrollsSideways: document.documentElement.scrollWidth > innerWidth,
    requests: performance.getEntriesByType("resource").length,
    scripts: document.scripts.length,
  };
  document.body.innerHTML = "<pre></pre>";
  document.querySelector("pre").textContent = JSON.stringify(seen);
})</script>"""


class Report(CommandTest):
    def look(self, width):
        browser = shutil.which("chromium")
        if browser is None:
            self.skipTest("chromium is not installed")
        self.write("probed.html", (self.folder / "r.html").read_bytes() + PROBE.encode())
        flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
        flags += ["--disable-sync", f"--user-data-dir={self.folder / 'profile'}", f"--window-size={width},900"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        page = self.run_program(browser, *flags, "--dump-dom", (self.folder / "probed.html").as_uri()).stdout
        return json.loads(html.unescape(page.split("<body><pre>")[1].split("</pre>")[0]))

    def test_shows_every_ordering_and_keeps_names_as_text(self):
        names = [self.write("<img src=x onerror=alert(1)>&amp;" + "long" * 40, cube(12)), self.write("<script>", "bad")]
        self.compare(*names, "--orderings", "levelnd,natural,amd,gpsrcm", "--report", "r.html", status=1)
        for width in (1300, 500):
            seen = self.look(width)
            self.assertEqual(seen["headings"], names)
            expected = [[f"{part} under {name}", 176, True] for name in ("levelnd", "amd") for part in "AL"]
            self.assertEqual(seen["images"], expected, "the two bands are not drawn")
            self.assertEqual((seen["dots"], seen["longestBar"]), (4, "natural"))
            self.assertEqual((seen["labelsOverlap"], seen["scrollsSideways"]), (False, False))
            self.assertEqual((seen["requests"], seen["scripts"]), (0, 1))

    def test_a_million_rows_stay_small(self):
        size = 10**6
        chain = "".join(f"{row + 1} {row}\n" for row in range(1, size))
        self.write("a", f"%%MatrixMarket matrix coordinate pattern symmetric\n{size} {size} {size - 1}\n{chain}")
        self.compare("a", "--orderings", "natural", "--report", "r.html")
        self.assertLess((self.folder / "r.html").stat().st_size, 30_000)


if __name__ == "__main__":
    main()
