// A model's options travel in its name, as in "polymer vary=w,u lattice=cubic wall".

/** A switch that is on has the value true. */
export type Options = Map<string, string | true>;

export function presetOf(name: string): string {
  return name.trim().split(/\s+/)[0] ?? "";
}

export function optionsOf(name: string): Options {
  const words = name.trim().split(/\s+/).slice(1);
  return new Map(
    words.map((word): [string, string | true] => {
      const [option = "", ...value] = word.split("=");
      return [option, value.length === 0 || value.join("=")];
    }),
  );
}

/** Throws if a value has white space, after which the server would read another option. */
export function nameWith(preset: string, options: Options): string {
  const words = [...options].map(([option, value]) => {
    if (value === true) return option;
    if (/\s/.test(value)) throw new Error(`give ${option} without spaces`);
    return `${option}=${value}`;
  });
  return [preset, ...words].join(" ");
}
