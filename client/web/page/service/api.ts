// Calls the API through the gateway, which answers with a line of JSON for each message or error.

/** A failed call has gRPC's name for its code, and the server's own message. */
export class CallError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

const TOKEN = "permea-token";

/** A token lasts as long as the tab. */
export function useToken(token: string): void {
  sessionStorage.setItem(TOKEN, token);
}

/**
 * Moves the key of `permea explore` out of the address, so that a copied address gives nothing
 * away. It is stored for all tabs, since it dies with that command.
 */
export function takeKeyFromAddress(): void {
  const fields = location.hash.slice(1).split("&");
  const key = fields.find((field) => field.startsWith("key="));
  if (key === undefined) return;
  localStorage.setItem(TOKEN, key.slice("key=".length));
  sessionStorage.removeItem(TOKEN);
  history.replaceState(null, "", `#${fields.filter((field) => field !== key).join("&")}`);
}

function authorization(): Record<string, string> {
  const token = sessionStorage.getItem(TOKEN) ?? localStorage.getItem(TOKEN);
  // A header cannot hold every character. The server refuses what is encoded here.
  return token ? { Authorization: `Bearer ${token.replace(/[^!-~]/gu, encodeURIComponent)}` } : {};
}

type Line<Result> = { result: Result } | { error: { code: string; message: string } };

/** Returns the messages of a stream, the items of a list, or the one response of another call. */
export async function call<Result>(
  method: string,
  request: object = {},
  signal?: AbortSignal,
): Promise<Result[]> {
  let response: Response;
  let text: string;
  try {
    response = await fetch(`api/${method}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...authorization() },
      body: JSON.stringify(request),
      signal,
    });
    text = await response.text();
  } catch {
    signal?.throwIfAborted();
    throw new CallError("UNAVAILABLE", "the server does not answer; is it still running?");
  }
  if (response.headers.get("Content-Type") !== "application/x-ndjson") {
    throw new CallError("UNKNOWN", `the server answered with HTTP status ${response.status}`);
  }
  return text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => {
      const parsed = JSON.parse(line) as Line<Result>;
      if ("error" in parsed) throw new CallError(parsed.error.code, parsed.error.message);
      return parsed.result;
    });
}
