// The commands that print or draw what the page shows.
import { type CommandLine, TEMPERATURE } from "../service/messages";
import { assignmentsText, modelFlags } from "../service/model_spec";
import type { Scene } from "./scene";
import { lengthWord } from "./view";
import type { DrawnWalk } from "./walk";

/** This is a command's name, and then its flags but those that lead to the service. */
export type Command = [name: string, ...flags: string[]];

function flagOf(variable: string): string {
  if (variable === TEMPERATURE) return "-T";
  return variable.length === 1 ? `-${variable}` : `--${variable}`;
}

function optional(flag: string, value: string | undefined): string[] {
  return value ? [flag, value] : [];
}

/** Names the model, the lengths, the axes in `varied`, and the chosen point along the others. */
function sceneFlags(scene: Scene, lengths: number[], varied: string[] = []): string[] {
  const valueOf = (name: string): string => {
    if (!varied.includes(name)) return String(scene.valueOf(name));
    const { low, high, logarithmic } = scene.axisOf(name);
    return `${low}:${high}${logarithmic ? ":log" : ""}`;
  };
  return [
    ...modelFlags(scene.vocabulary, scene.model.spec),
    ...["--length", lengths.map(lengthWord).join(",")],
    ...optional("--energy", assignmentsText(scene.energies ?? {})),
    ...scene.variables.flatMap((name) => [flagOf(name), valueOf(name)]),
    ...optional("--height", scene.otherHeightRule),
  ];
}

export function queryCommand(scene: Scene): Command {
  return ["query", ...sceneFlags(scene, [scene.length])];
}

export function diagramCommand(scene: Scene): Command {
  const [up, across] = scene.plane.map((name) => scene.view.labels[name]);
  return [
    "diagram",
    ...sceneFlags(scene, [scene.length], scene.plane),
    ...["--quantity", scene.field.name],
    ...(scene.view.phases ? [] : ["--no-phases"]),
    ...(scene.showsBoundaries ? ["--boundaries"] : []),
    ...(scene.view.swap ? ["--swap-axes"] : []),
    ...optional("--x-label", across),
    ...optional("--y-label", up),
  ];
}

export function curvesCommand(scene: Scene, variable: string): Command {
  return [
    "curves",
    ...sceneFlags(scene, scene.cutLengths, [variable]),
    ...["--quantity", scene.fieldAlong(variable).name],
    ...optional("--x-label", scene.view.labels[variable]),
  ];
}

export function walksCommand({ scene, length, seed }: DrawnWalk): Command {
  return ["walks", ...sceneFlags(scene, [length]), "--seed", seed];
}

function quoted(word: string): string {
  return /^[\w./][\w./:,=+-]*$|^-[\w.:-]+$/.test(word)
    ? word
    : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Returns the words for a POSIX shell, with each flag and its value as one. */
export function shellWords({ program, flags }: CommandLine, command: Command): string[] {
  const pieces = [quoted(program)];
  for (const word of [...command, ...flags]) {
    pieces.push(/^--?[a-z]/i.test(word) ? quoted(word) : `${pieces.pop() ?? ""} ${quoted(word)}`);
  }
  return pieces;
}
