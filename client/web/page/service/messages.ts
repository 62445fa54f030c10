// The fields of proto/permea/v1 that the page reads, in protobuf's JSON mapping.

export type Weights = Record<string, number>;

export interface ModelSpec {
  name: string;
  dimension?: number;
  interfaceDimension?: number;
  fixed: Weights;
}

/** These are the values of the enum HeightRule, as the address and the command line spell them. */
export const HEIGHT_RULES = ["clamped", "absolute", "signed", "above"];

export function heightRuleValue(rule: string): string {
  return `HEIGHT_RULE_${rule.toUpperCase()}`;
}

export interface WeightRange {
  low: number;
  high: number;
}

export interface Preset {
  name: string;
  summary: string;
  weights: string[];
  lattices: string[];
  heightRule: string;
  offersHeightRules: boolean;
  solved: boolean;
  /**
   * This is the polymer that it is short for, where an option with an empty value must be given.
   * It is empty or absent if the preset is no polymer.
   */
  standsFor?: string;
  /** These name the options that it takes although it is no polymer. */
  options?: string[];
}

export interface Option {
  name: string;
  meaning: string;
  example: string;
  choices: string[];
}

export interface Lattice {
  name: string;
  dimension: number;
}

/** A request takes these two wherever it takes a weight. */
export const TEMPERATURE = "temperature";
export const FORCE = "force";

/**
 * This describes a weight, the temperature or the force. The page reads the ranges of a weight only
 * if it has a quantity, since others may lack them.
 */
export interface Weight {
  name: string;
  /** This is its letter in a formula, where that is not its name. */
  symbol?: string;
  meaning: string;
  quantity: string;
  quantityMeaning: string;
  followsHeightRule: boolean;
  limits: WeightRange;
  mayBeZero: boolean;
  linearAxis: WeightRange;
  logarithmicAxis: WeightRange;
  example: number;
  densityField?: string;
  varianceField?: string;
}

export interface Field {
  name: string;
  label: string;
  meaning: string;
  logarithmic: boolean;
}

export interface Description {
  presets: Preset[];
  lattices: Lattice[];
  weights: Weight[];
  fields: Field[];
  options?: Option[];
  thermalVariables?: Weight[];
}

export interface Model {
  spec: ModelSpec;
  title: string;
  freeWeights: string[];
  lengths: number[];
  jobs: number;
  tours: string;
  axes?: Record<string, WeightRange>;
}

export interface Job {
  id: string;
  spec: { model: ModelSpec; length: number; method?: string; budget?: { seconds?: number } };
  state: string;
  phase: string;
  tours: string;
  elapsedSeconds: number;
  fractionDone: number;
  remainingSeconds?: number;
  medianError?: number;
  failure: string;
  advice?: string;
}

export interface QueryResponse {
  length: number;
  weights: { name: string; values: number[] }[];
  columns: { name: string; values: number[]; errors: number[] }[];
  reliable: boolean[];
  reasons: string[];
  phases: string[];
  /** These name the columns that the model has, but that its method cannot give. */
  unknownColumns?: string[];
}

export interface PhaseBoundary {
  horizontal: number[];
  vertical: number[];
  firstOrder: boolean;
}

export interface Walk {
  quantities: Record<string, number>;
  positions: number[];
  sides: number[];
  contacts: number[];
}

export interface DrawWalksResponse {
  walks: Walk[];
  length: number;
  weights: QueryResponse["weights"];
  dimension: number;
  seed: string;
  letters: string;
  interfaceDimension: number;
  wall: boolean;
  ceiling?: number;
  reliable: boolean;
  reason: string;
}

/** This is the gateway's own message. It tells how a command reaches the page's service. */
export interface CommandLine {
  program: string;
  flags: string[];
  needsToken: boolean;
}

export const INFINITE_LENGTH = -1;
