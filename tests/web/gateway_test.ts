// Checks who may use the gateway, and for what, by plain HTTP requests to the real programs.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import * as http from "node:http";
import * as https from "node:https";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Folder, cpuSeconds, eventually, interrupt } from "./programs";

interface Ask extends https.RequestOptions {
  body?: string;
  token?: string;
  headers?: Record<string, string>;
}

const SMALL_JOB =
  '{"spec": {"model": {"name": "localisation"}, "length": 8, "budget": {"tours": 100}}}';
const MANY_HEADERS = Object.fromEntries(
  Array.from({ length: 4000 }, (_, i) => [`X-${i}`, "x".repeat(4000)]),
);
const POINT = '{"model": {"name": "directed"}, "lengths": [4]}';

function begin(url: string, path: string, ask: Ask = {}): Promise<http.IncomingMessage> {
  const { body = "{}", token, ...options } = ask;
  const isCall = path.startsWith("api/");
  const headers = {
    ...(isCall && { "Content-Type": "application/json" }),
    ...(token !== undefined && { Authorization: `Bearer ${token}` }),
    ...options.headers,
  };
  const request = url.startsWith("https") ? https.request : http.request;
  return new Promise((resolve, reject) => {
    request(new URL(path, url), { method: isCall ? "POST" : "GET", ...options, headers }, resolve)
      .on("error", reject)
      .end(isCall ? body : undefined);
  });
}

/** Returns the status, and then the body. */
async function send(url: string, path: string, ask: Ask = {}): Promise<string> {
  const response = await begin(url, path, ask);
  return `${response.statusCode ?? ""} ${(await text(response)).trim()}`;
}

function keyOf(url: string): string {
  return url.split("#key=")[1] ?? "";
}

test("the page comes with its policy and its licences", () =>
  Folder.use(async (folder) => {
    const { url } = await folder.serve();
    const { headers } = (await begin(url, "")).resume();
    assert.match(
      String(headers["content-security-policy"]),
      /^default-src 'none'; script-src 'self';/,
    );
    assert.match(await send(url, "licences.txt"), /^200 @observablehq\/plot\n[^]*\nd3-scale\n/);
    assert.match(await send(url, "permea-data/permea-store"), /^404/);
  }));

test("other sites and other names are refused", () =>
  Folder.use(async (folder) => {
    const { url } = await folder.serve("--http-names lab.test,other.test");
    const { host, port } = new URL(url);
    const ask = (headers: Record<string, string>): Promise<string> =>
      send(url, "api/CreateJob", { body: SMALL_JOB, headers });
    assert.match(await ask({ Host: `elsewhere.test:${port}` }), /^403 .*--http-names/);
    assert.match(await ask({ Host: "127.0.0.1.elsewhere.test" }), /^403/);
    for (const Origin of ["http://elsewhere.test", "null", "http://127.0.0.1:1"]) {
      assert.match(await ask({ Origin }), /^403 .*other sites/);
    }
    assert.match(await ask({ "Content-Type": "text/plain" }), /^400/);
    assert.match(await send(url, "", { headers: { Host: "elsewhere.test" } }), /^403/);

    // This refused request has a body that looks like one that would be accepted.
    const head = `POST /api/CreateJob HTTP/1.1\r\nHost: ${host}\r\n`;
    const inner = `${head}Content-Type: application/json\r\nContent-Length: ${SMALL_JOB.length}\r\n\r\n${SMALL_JOB}`;
    const socket = connect(Number(port), "127.0.0.1").on("error", () => undefined);
    socket.write(`${head}Origin: null\r\nContent-Length: ${inner.length}\r\n\r\n`);
    await once(socket, "data");
    socket.write(inner);
    await new Promise((resolve) => socket.on("close", resolve));
    assert.deepEqual(folder.rows("permea jobs"), []);

    for (const Host of [host, "localhost:9000", "[::1]:9000", "Other.test"]) {
      const headers = { Host, Origin: `http://${Host}` };
      assert.match(await send(url, "api/ListJobs", { headers }), /^200/);
    }
  }));

test("a bad request gets a reason, and a body is bounded", () =>
  Folder.use(async (folder) => {
    const { url } = await folder.serve();
    assert.match(
      await send(url, "api/CreateJob", { body: '{"spec": 1' }),
      /^400 .*CreateJobRequest/,
    );
    assert.match(
      await send(url, "api/GetModel", { body: '{"name": "é"}' }),
      /^400 .*model \\"é\\"/,
    );
    assert.match(await send(url, "api/GetModel", { body: "[".repeat(1e5) }), /^400/);
    assert.match(await send(url, "api/DeleteModel"), /^404 .*no such call/);
    assert.match(await send(url, "api/ListJobs", { body: " ".repeat(2 ** 20 + 1) }), /^413/);
    assert.doesNotMatch(await send(url, "", { headers: MANY_HEADERS }).catch(String), /^200/);
    for (const [name, value] of [
      ["Transfer-Encoding", "chunked"],
      ["Content-Encoding", "gzip"],
    ] as const) {
      const headers = { [name]: value };
      assert.match(await send(url, "api/ListJobs", { headers, body: "" }), /^400/);
    }
    assert.match(await send(url, "api/Query", { body: POINT }), /"name":"log_z".*"name":"gamma"/);
    assert.doesNotMatch(await send(url, "api/Query?column=gamma", { body: POINT }), /log_z/);
  }));

test("a malformed head is refused, and every well-formed kind is answered", () =>
  Folder.use(async (folder) => {
    const { port } = new URL((await folder.serve()).url);
    const exchange = (head: string, body = ""): Promise<string> =>
      text(connect(Number(port), "127.0.0.1").end(`${head}\r\nHost: localhost\r\n\r\n${body}`));
    const post = "POST /api/Query HTTP/1.1\r\nContent-Type: application/json\r\n";
    for (const head of [
      "",
      "GET /",
      "GET / HTTP/2.0",
      "GET / HTTP/1.1\r\nNo colon",
      "GET / HTTP/1.1\r\nA: b\r\n folded: c",
      "GET / HTTP/1.1\r\nA: b\nC: d",
      ...["-1", "+2", "", "9".repeat(30), "2\r\nContent-Length: 3"].map(
        (length) => `${post}Content-Length: ${length}`,
      ),
    ]) {
      assert.match(await exchange(head, "{}"), /^HTTP\/1.1 400 /, head);
    }
    assert.match(await exchange(`GET / HTTP/1.1\r\nA: ${"x".repeat(2 ** 16)}`), /^HTTP\/1.1 431 /);
    assert.match(await exchange("GET / HTTP/1.1\r\nHost: localhost"), /^HTTP\/1.1 403 /);
    assert.match(await exchange("HEAD / HTTP/1.1"), /^HTTP\/1.1 200 [^<]*\r\n\r\n$/);

    const query = `${post}content-length: ${POINT.length}`;
    assert.match(await exchange(query, POINT), /chunked[^]*log_z.*\n\r\n0\r\n\r\n$/);
    assert.match(await exchange(query.replace("1.1", "1.0"), POINT), /\r\n\r\n\n*{"result".*}\n$/);
    assert.match(await exchange(`${query}\r\nExpect: 100-continue`, POINT), /^\S+ 100 [^]*log_z/);
    assert.doesNotMatch(await exchange(query, POINT.slice(0, -1)), /^HTTP\/1.1 200 /);
  }));

test("the service judges the browser's token", () =>
  Folder.use(async (folder) => {
    folder.write("tokens", "token-of-the-%41-writer\ntoken-of-the-reader read-only\n");
    const { url } = await folder.serve("--token-file tokens");
    for (const token of [undefined, "wrong", "a b", "café", "%00"]) {
      assert.match(await send(url, "api/ListJobs", { token }), /^401/);
      const answer = await send(url, "api/Query", { token, body: POINT });
      assert.match(answer, /^\d+ {"error":{"code":"UNAUTHENTICATED"[^\n]*$/);
    }
    const reader = { token: "token-of-the-reader" };
    assert.match(await send(url, "api/Query", { ...reader, body: POINT }), /log_z/);
    assert.match(await send(url, "api/CreateJob", { ...reader, body: SMALL_JOB }), /^403/);
    const writer = { token: "token-of-the-%41-writer" };
    assert.match(await send(url, "api/CreateJob", { ...writer, body: SMALL_JOB }), /^200/);
    assert.equal(folder.rows("permea jobs").length, 1);
  }));

test("the page has the server's TLS, and asks for its client certificates", () =>
  Folder.use(async (folder) => {
    for (const name of ["server", "client", "stranger"]) {
      folder.output(
        `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} ` +
          `-addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.pem`,
      );
    }
    const flags = "--tls-cert server.pem --tls-key server.key --tls-client-ca client.pem";
    const { url } = await folder.serve(flags);
    const ca = folder.read("server.pem");
    const as = (name: string): Ask => ({
      ca,
      cert: folder.read(`${name}.pem`),
      key: folder.read(`${name}.key`),
    });
    // The second resumes the session of the first.
    for (let i = 0; i < 2; ++i) assert.match(await send(url, "api/ListJobs", as("client")), /^200/);
    const flood = { ...as("client"), headers: MANY_HEADERS };
    assert.doesNotMatch(await send(url, "", flood).catch(String), /^200/);
    await assert.rejects(send(url, "api/ListJobs", { ca }));
    await assert.rejects(send(url, "api/ListJobs", as("stranger")));
    await assert.rejects(send(url.replace("https", "http"), "api/ListJobs"));
  }));

test("an address that is open, malformed or taken is refused", () =>
  Folder.use(async (folder) => {
    const refusal = (address: string): string => {
      const line = `timeout 100 permea-server --data other --listen 127.0.0.1:0 --http ${address}`;
      const { status, stdout, stderr } = folder.run(line);
      return `${status ?? ""} ${stdout}${stderr}`;
    };
    assert.match(refusal("0.0.0.0:0"), /^2 .*--allow-unauthenticated/s);
    assert.match(refusal("8080"), /^2 .*HOST:PORT/s);
    assert.match(refusal(new URL((await folder.serve()).url).host), /^1 .*free port/s);
  }));

test("a query stops computing when its browser leaves, or the server does", () =>
  Folder.use(async (folder) => {
    const server = await folder.serve();
    const values = Array.from({ length: 1000 }, (_, i) => 1 + i / 1000);
    const weights = ["b", "w"].map((name) => ({ name, values }));
    const body = JSON.stringify({ model: { name: "directed" }, lengths: [32768], weights });
    const isIdle = async (): Promise<boolean> => {
      const before = cpuSeconds(server.process.pid);
      await setTimeout(300);
      return cpuSeconds(server.process.pid) === before;
    };

    const response = await begin(server.url, "api/Query", { body });
    await eventually(async () => assert(!(await isIdle())));
    response.destroy();
    await eventually(async () => assert(await isIdle()));

    const lines = text(await begin(server.url, "api/Query", { body }));
    const [status] = await Promise.all([interrupt(server.process), lines.catch(() => "")]);
    assert.equal(status, 0);
  }));

test("permea explore answers only to its key, which no command line shows", () =>
  Folder.use(async (folder) => {
    folder.write("browser", '#!/bin/sh\necho "$@" > opened.tmp; mv opened.tmp opened\n');
    const explorer = await folder.start("permea explore", { BROWSER: `${folder.path}/browser` });
    const { url } = explorer;
    assert.match(url, /^http:\/\/127\.0\.0\.1:\d+\/#key=[0-9a-f]{32}$/);
    for (const token of [undefined, "0".repeat(32), keyOf(url).slice(0, -1)]) {
      assert.match(await send(url, "api/ListJobs", { token }), /^401/);
    }
    assert.match(await send(url, "api/ListJobs", { token: keyOf(url) }), /^200/);

    const opened = await eventually(() => folder.read("opened").trim());
    assert(!opened.includes(keyOf(url)));
    assert.equal(statSync(opened).mode & 0o077, 0);
    assert(readFileSync(opened, "utf8").includes(url));
    assert.equal(await interrupt(explorer.process), 0);
    assert(!existsSync(opened));
  }));

test("permea explore acts on a remote server with its owner's token", () =>
  Folder.use(async (folder) => {
    folder.write("tokens", "token-of-the-reader read-only\n");
    const line = `permea explore --server ${(await folder.serve("--token-file tokens")).address}`;
    await assert.rejects(folder.start(line), /token/);
    const { url } = await folder.start(line, { PERMEA_TOKEN: "token-of-the-reader" });
    assert.match(await send(url, "api/ListJobs", { token: keyOf(url) }), /^200/);
    assert.match(await send(url, "api/CreateJob", { token: keyOf(url), body: SMALL_JOB }), /^403/);
    assert.match(await send(url, "api/ListJobs"), /^401/);
  }));

test("permea explore takes over the directory when its server leaves", () =>
  Folder.use(async (folder) => {
    folder.output("permea enumerate localisation --length 4");
    const server = await folder.serve();
    const { url } = await folder.start("permea explore");
    await interrupt(server.process);
    await eventually(async () => {
      assert.match(await send(url, "api/ListModels", { token: keyOf(url) }), /^200 .*localisation/);
    });
  }));
