// Filters the table of clusters to the members whose names or aliases hold the search
// text. "#text" at the end of the page's address starts such a search, unless
// it names a part of the page.
(() => {
  const search = document.getElementById("search");
  const choice = document.getElementById("view");
  const count = document.getElementById("count");
  const views = document.querySelectorAll(".view");

  function update() {
    const text = search.value.trim().toLowerCase();
    views.forEach((view, i) => (view.hidden = i !== choice.selectedIndex));
    const view = views[choice.selectedIndex];
    view.classList.toggle("searching", text !== "");
    let total = 0;
    for (const row of view.querySelectorAll("tbody tr")) {
      let hits = 0;
      for (const member of row.querySelectorAll("i")) {
        const names = [member.textContent, member.title];
        const hit = text !== "" && names.some((name) => name.toLowerCase().includes(text));
        if (member.classList.toggle("hit", hit)) hits++;
      }
      row.hidden = text !== "" && hits === 0;
      total += hits;
    }
    count.textContent = text === "" ? "" : `${total} found`;
  }

  search.addEventListener("input", update);
  choice.addEventListener("change", update);
  const wanted = new URLSearchParams(`q=${location.hash.slice(1)}`).get("q");
  if (!/^cluster(s|-\d+-\d+)$/.test(wanted)) search.value = wanted;
  search.dispatchEvent(new Event("input"));
})();
