/** "My tasks" on the home screen. */
import { api } from "../lib/api";
import { refresh } from "../lib/screen";
import { attempt, toast } from "../lib/toast";

async function tick(url: string, checked: boolean): Promise<void> {
  try {
    await api("PATCH", url, { checked });
    if (checked) toast("Done", { Undo: () => tick(url, false) });
  } finally {
    await refresh();
  }
}

document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.dataset.task) return;
  const { checked, dataset } = target;
  void attempt(() =>
    tick(dataset.task ?? "", checked).catch((error) => {
      target.checked = !checked;
      throw error;
    }),
  );
});
