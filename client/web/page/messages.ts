// The fields of proto/permea/v1 that the page reads, in protobuf's JSON mapping.

export type Weights = Record<string, number>;

export interface ModelSpec {
  name: string;
  dimension?: number;
  interfaceDimension?: number;
  fixed: Weights;
}

export interface Model {
  spec: ModelSpec;
  title: string;
  freeWeights: string[];
  lengths: number[];
  jobs: number;
  tours: string;
}

export interface Job {
  id: string;
  spec: { model: ModelSpec; length: number; budget?: { seconds?: number } };
  state: string;
  phase: string;
  tours: string;
  elapsedSeconds: number;
  fractionDone: number;
  remainingSeconds?: number;
  medianError?: number;
  failure: string;
}

export interface QueryResponse {
  length: number;
  weights: { name: string; values: number[] }[];
  columns: { name: string; values: number[]; errors: number[] }[];
  reliable: boolean[];
  reasons: string[];
  phases: string[];
}

export interface PhaseBoundary {
  horizontal: number[];
  vertical: number[];
}

export const INFINITE_LENGTH = -1;
