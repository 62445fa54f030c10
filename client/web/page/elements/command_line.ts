// Offers commands that reach the page's own store or server, from a shell in any folder.
import { call } from "../service/api";
import { type Command, shellWords } from "../state/commands";
import { pause } from "./dom";
import type { CommandLine } from "../service/messages";

const CONFIRMATION_MILLISECONDS = 1500;

export async function fetchCommandLine(signal?: AbortSignal): Promise<CommandLine> {
  const [commandLine] = await call<CommandLine>("CommandLine", {}, signal);
  if (commandLine === undefined) throw new Error("the server has not said how to reach it");
  return commandLine;
}

/** Puts a command on the clipboard, and has the button say so. */
export async function copyCommand(command: Command, button: HTMLElement): Promise<void> {
  const line = shellWords(await fetchCommandLine(), command).join(" ");
  try {
    await navigator.clipboard.writeText(line);
  } catch {
    // A page that comes over plain HTTP from another machine has no clipboard.
    prompt("Copy this command:", line);
    return;
  }
  button.classList.add("copied");
  void pause(CONFIRMATION_MILLISECONDS).then(() => button.classList.remove("copied"));
}
