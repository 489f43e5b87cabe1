// One switch opens all of a notebook's code, and the next page remembers it.
addEventListener("DOMContentLoaded", () => {
  const all = document.getElementById("all-code");
  const unfold = () => document.querySelectorAll(".cell details.hide").forEach((cell) => (cell.open = all.checked));
  all.addEventListener("change", unfold);
  try {
    all.checked = sessionStorage.getItem("all-code") === "true";
    all.addEventListener("change", () => sessionStorage.setItem("all-code", all.checked));
  } catch {
    // Some browsers give a page on disk no storage.
  }
  unfold();
});
