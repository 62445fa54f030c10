// Runs the real programs in a scratch folder that is removed with everything that ran in it.
import { type ChildProcess, type SpawnSyncReturns, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

export type Row = Record<string, number | string | boolean | null>;
type Environment = Record<string, string>;

export const PATIENCE_MILLISECONDS = 120_000;

/** Waits for a condition, however loaded the machine is. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(50);
    }
  }
}

/** Returns the CPU time of all threads of a process. */
export function cpuSeconds(pid: number | undefined): number {
  const fields = readFileSync(`/proc/${pid ?? ""}/stat`, "utf8").replace(/^.*\) /, "");
  const [user, system] = fields.split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

export interface Running {
  process: ChildProcess;
  /** This is the explorer's address, as it was printed. */
  url: string;
  /** This is the gRPC address of permea-server. */
  address: string;
}

export async function interrupt(
  child: ChildProcess,
  signal: NodeJS.Signals = "SIGINT",
): Promise<number | null> {
  if (child.exitCode === null && child.signalCode === null) {
    child.kill(signal);
    await once(child, "exit");
  }
  return child.exitCode;
}

export class Folder {
  readonly path = mkdtempSync(join(tmpdir(), "permea-web-"));
  private readonly children: ChildProcess[] = [];

  static async use(body: (folder: Folder) => Promise<void> | void): Promise<void> {
    const folder = new Folder();
    try {
      await body(folder);
    } finally {
      // Given the chance, they would hand their jobs to a background process.
      for (const child of folder.children.reverse()) await interrupt(child, "SIGKILL");
      rmSync(folder.path, { recursive: true, maxRetries: 10 });
    }
  }

  read(name: string): string {
    return readFileSync(join(this.path, name), "utf8");
  }

  write(name: string, text: string): void {
    writeFileSync(join(this.path, name), text, { mode: 0o700 });
  }

  /** Runs a line of shell to its end. */
  run(line: string, environment: Environment = {}): SpawnSyncReturns<string> {
    return spawnSync("/bin/sh", ["-c", line], {
      ...this.options(environment),
      encoding: "utf8",
      maxBuffer: Infinity,
    });
  }

  /** Returns what a line prints, and throws if it fails. */
  output(line: string): string {
    const { status, stdout, stderr } = this.run(line);
    if (status !== 0) throw new Error(`${line} failed: ${stderr}`);
    return stdout;
  }

  rows(line: string): Row[] {
    return JSON.parse(this.output(`${line} --format json`)) as Row[];
  }

  /** Starts a program, and waits until it has printed the explorer's address. */
  start(line: string, environment: Environment = {}): Promise<Running> {
    const child = spawn("/bin/sh", ["-c", `exec ${line}`], this.options(environment));
    this.children.push(child);
    let [output, errors] = ["", ""];
    child.stderr.on("data", (text: Buffer) => (errors += text.toString()));
    return new Promise((resolve, reject) => {
      child.on("close", () => reject(new Error(`${line} ended: ${errors}`)));
      child.stdout.on("data", (text: Buffer) => {
        output += text.toString();
        const url = /(https?:\S+)\n/.exec(output)?.[1];
        const address = /listening on (\S+)/.exec(output)?.[1] ?? "";
        if (url) resolve({ process: child, url, address });
      });
    });
  }

  serve(flags = ""): Promise<Running> {
    return this.start(
      `permea-server --data permea-data --listen 127.0.0.1:0 --http 127.0.0.1:0 --threads 1 ${flags}`,
    );
  }

  /** Leaves out the user's PERMEA_ variables, display and browser. */
  private options(environment: Environment): { cwd: string; env: Environment } {
    const PATH = `${process.env.PERMEA_PROGRAMS ?? ""}:${process.env.PATH ?? ""}`;
    return { cwd: this.path, env: { PATH, TMPDIR: this.path, ...environment } };
  }
}
