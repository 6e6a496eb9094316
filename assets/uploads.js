// Dash drops an oversized file without a word, so say why before it does.
for (const type of ["change", "drop"]) {
  document.addEventListener(
    type,
    (event) => {
      const zone = event.target.closest?.("[data-most-bytes]");
      const files = event.dataTransfer?.files ?? event.target.files;
      if (!zone || !files?.length) return;
      const megabytes = (bytes) => (bytes / 2 ** 20).toLocaleString("en", { maximumFractionDigits: 1 });
      const most = Number(zone.dataset.mostBytes);
      let message = "";
      if (files.length > 1) message = "Drop one file at a time: the readings first, and then the limits.";
      else if (files[0].size > most) {
        message = `${files[0].name} is ${megabytes(files[0].size)} MB, and the limit is ${megabytes(most)} MB. Split it.`;
      }
      zone.querySelector(".too-large").textContent = message;
    },
    true,
  );
}
