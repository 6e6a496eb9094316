// A file of readings goes to the server as it is. Dash would carry it as base64 text, and a large one crashes the tab.
for (const type of ["change", "drop"]) {
  document.addEventListener(
    type,
    async (event) => {
      const zone = event.target.closest?.("[data-upload-to] [data-most-bytes]");
      const files = event.dataTransfer?.files ?? event.target.files;
      // uploads.js says why several files, or too large a one, are refused.
      if (!zone || files?.length !== 1 || files[0].size > Number(zone.dataset.mostBytes)) return;
      event.preventDefault();
      event.stopPropagation();
      event.target.dispatchEvent(new DragEvent("dragleave", { bubbles: true, dataTransfer: event.dataTransfer }));
      const address = `${zone.closest("[data-upload-to]").dataset.uploadTo}?name=${encodeURIComponent(files[0].name)}`;
      const problem = zone.querySelector(".too-large");
      try {
        const response = await fetch(address, { method: "POST", body: files[0] });
        if (response.ok) window.dash_clientside.set_props("readings-held", { data: await response.text() });
        else if (response.headers.get("Content-Type")?.startsWith("text/plain")) {
          problem.textContent = await response.text();
        } else problem.textContent = `The server refused the file, with status ${response.status}.`;
      } catch {
        problem.textContent = "The file did not reach the server. Try again.";
      }
      // Lets the same file, corrected, be chosen again.
      zone.querySelector("input").value = "";
    },
    true,
  );
}
