// A server with made-up physics, which the page cannot have heard of.
import type { Page } from "playwright-core";
import type {
  Description,
  Model,
  Preset,
  QueryResponse,
  Weight,
} from "../../client/web/page/service/messages";

export const W: Weight = {
  name: "w",
  meaning: "a vertex in the interface",
  quantity: "m",
  quantityMeaning: "the number of those",
  followsHeightRule: false,
  limits: { low: 1e-6, high: 1e6 },
  mayBeZero: false,
  linearAxis: { low: 1, high: 4 },
  logarithmicAxis: { low: 0.5, high: 4 },
  example: 3,
};
export const F: Weight = { ...W, name: "f", quantity: "z", followsHeightRule: true };
export const K: Weight = {
  ...W,
  name: "k",
  meaning: "a <b>turn</b>",
  quantity: "t",
  quantityMeaning: "the number of turns",
  limits: { low: 0.05, high: 20 },
  mayBeZero: true,
  linearAxis: { low: 0, high: 2 },
  logarithmicAxis: { low: 0.1, high: 2 },
  example: 0.5,
};

const STIFF: Preset = {
  name: "stiff",
  summary: "walks that pay for <b>turns</b>",
  weights: ["w", "k"],
  lattices: ["diamond", "kagome"],
  heightRule: "HEIGHT_RULE_UNSPECIFIED",
  offersHeightRules: false,
  solved: false,
};

const T: Weight = { ...W, name: "temperature", symbol: "T", quantity: "" };
export const PULL: Weight = {
  ...K,
  name: "force",
  symbol: "F",
  quantity: "",
  limits: { low: -9, high: 9 },
  densityField: "density_z",
};
export const THERMAL_VARIABLES = [PULL, T];

export const DESCRIPTION: Description = {
  presets: [
    STIFF,
    {
      ...STIFF,
      name: "tugged",
      weights: ["w", "f", "k"],
      lattices: ["kagome"],
      heightRule: "HEIGHT_RULE_SIGNED",
      offersHeightRules: true,
    },
    { ...STIFF, name: "ideal", weights: ["w", "f", "q"], solved: true },
  ],
  lattices: [
    { name: "kagome", dimension: 2 },
    { name: "diamond", dimension: 3 },
  ],
  weights: [W, F, K, { name: "q", quantity: "" } as Weight],
  fields: [
    { name: "density_t", label: "⟨t⟩/n", meaning: "<b>turns</b>", logarithmic: false },
    { name: "covariance_mt", label: "cov(m, t)/n", meaning: "", logarithmic: true },
  ],
};

export function storedModel(name: string, fixed: Record<string, number> = {}): Model {
  const { weights = [], solved } = DESCRIPTION.presets.find((one) => one.name === name) ?? {};
  return {
    spec: { name, dimension: 3, interfaceDimension: 2, fixed },
    title: name,
    freeWeights: weights.filter((weight) => !(weight in fixed)),
    lengths: solved ? [] : [4, 8],
    jobs: solved ? 0 : 1,
    tours: "0",
  };
}

interface Query {
  lengths: number[];
  weights: QueryResponse["weights"];
}

/** Answers on a grid of w and k, where density_t is k + 10 w and covariance_mt is k w. */
function answer({ lengths, weights }: Query, column: string | null): QueryResponse[] {
  const [ws = [], ks = []] = weights.map(({ values }) => values);
  const points = ws.flatMap((w) => ks.map((k) => ({ w, k })));
  const columns = [
    { name: "density_t", values: points.map(({ w, k }) => k + 10 * w) },
    { name: "covariance_mt", values: points.map(({ w, k }) => k * w) },
  ];
  return lengths.map((length) => ({
    length,
    weights: (["w", "k"] as const).map((name) => ({ name, values: points.map((at) => at[name]) })),
    columns: columns
      .filter(({ name }) => !column || name === column)
      .map((values) => ({ ...values, errors: points.map(() => 0) })),
    reliable: points.map(() => true),
    reasons: [],
    phases: [],
  }));
}

/** Answers a tab's calls in the gateway's place. Its store holds the model "stiff". */
export class MadeUpServer {
  /** While this is undefined, the server refuses Describe as one of release 0.1.0 does. */
  description?: Description = DESCRIPTION;
  readonly createdJobs: unknown[] = [];

  async serve(page: Page): Promise<void> {
    await page.route(/\/api\//, (route) => {
      const results = this.results(new URL(route.request().url()), route.request().postDataJSON());
      const refusal = { error: { code: "UNIMPLEMENTED", message: "" } };
      const lines = results?.map((result) => ({ result })) ?? [refusal];
      const body = lines.map((line) => `${JSON.stringify(line)}\n`).join("");
      return route.fulfill({ contentType: "application/x-ndjson", body });
    });
  }

  private results({ pathname, searchParams }: URL, request: unknown): object[] | undefined {
    switch (pathname.replace("/api/", "")) {
      case "Describe":
        return this.description && [this.description];
      case "CommandLine":
        return [{ program: "permea", flags: [], needsToken: false }];
      case "ListJobs":
        return [];
      case "ListModels":
        return [storedModel("stiff")];
      case "GetModel":
        return [storedModel((request as { name: string }).name)];
      case "Query":
        // Like a real server of its age, it refuses a field that it does not know.
        if ((request as { withPhases?: boolean }).withPhases) return undefined;
        return answer(request as Query, searchParams.get("column"));
      case "CreateJob":
        this.createdJobs.push(request);
        return [];
      default:
        return undefined;
    }
  }
}
