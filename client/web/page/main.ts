// Starts the explorer once the server has described its models.
import { takeKeyFromAddress } from "./service/api";
import { Explorer } from "./explorer";
import { Store } from "./store";

takeKeyFromAddress();
addEventListener("hashchange", () => {
  if (location.hash.includes("key=")) location.reload();
});

let explorer: Explorer | undefined;
const store: Store = new Store((contents) => {
  explorer ??= new Explorer(contents.vocabulary, () => store.pollNow());
  // The controls are made once, so a server that has been upgraded needs a fresh page.
  if (explorer.vocabulary.equals(contents.vocabulary)) explorer.takeContents(contents);
  else location.reload();
});
void store.follow();
