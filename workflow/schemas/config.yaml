$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  results: {type: string}
  synthetic: {type: boolean}
  sources: {type: array, items: {type: string}}
  dumont:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      splits: {$ref: "#/$defs/count"}
      ea1: {$ref: "#/$defs/evolution"}
      ea2: {$ref: "#/$defs/evolution"}
      guards: {$ref: "#/$defs/guards"}
      experiments:
        type: object
        propertyNames: {pattern: "^\\w+$", not: {enum: [hand_set, table2]}}
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            bias_floor_ms: {type: number, minimum: 0}
            error_weight: {type: number, minimum: 0}
            cmaes:
              type: object
              additionalProperties: false
              properties:
                individuals: {$ref: "#/$defs/several"}
                generations: {$ref: "#/$defs/count"}
                step: {type: number, exclusiveMinimum: 0}
            verify: {type: boolean}
            reading: {enum: [printed, averaged]}
            guarded: {type: boolean}
            guards: {$ref: "#/$defs/guards"}
            ea1: {$ref: "#/$defs/evolution"}
            ea2: {$ref: "#/$defs/evolution"}
      featured: {type: string}
      profiled: {type: string}
      by_patient: {$ref: "#/$defs/names", minItems: 1}
      convergence:
        type: object
        additionalProperties: false
        properties:
          individuals: {type: array, minItems: 1, items: {$ref: "#/$defs/several"}}
          runs: {$ref: "#/$defs/count"}
  hernando:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      snrs_db: {type: array, minItems: 1, items: {type: number}}
      evolution: {$ref: "#/$defs/evolution"}
      stressed: {type: array, minItems: 1, items: {type: string}}
      peers: {type: array, items: {enum: [sleepecg, neurokit2, wfdb]}}
  adaptive:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      left_out: {type: array, items: {type: string}}
      clips_per_record: {$ref: "#/$defs/count"}
      training:
        type: object
        additionalProperties: false
        properties:
          folds: {$ref: "#/$defs/several"}
          epochs: {$ref: "#/$defs/count"}
          evolution: {$ref: "#/$defs/evolution"}
  beats:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      first_half: {$ref: "#/$defs/names", minItems: 1}
      steps: {$ref: "#/$defs/count"}
      clips: {$ref: "#/$defs/count"}
      evolution: {$ref: "#/$defs/evolution"}
  trials:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      folds: {$ref: "#/$defs/several"}
      detector: {type: string}
      variants:
        type: object
        propertyNames: {pattern: "^\\w+$"}
        additionalProperties:
          type: object
          additionalProperties: false
          required: [method, databases]
          properties:
            method: {type: string}
            detector: {type: string}
            databases: {type: array, minItems: 1, items: {enum: [qtdb, ludb, rdb, cinc2017]}}
            start: {type: string}
            options: {$ref: "#/$defs/options"}
            final_options: {$ref: "#/$defs/options"}
  thomas:
    type: object
    additionalProperties: false
    properties:
      options: {$ref: "#/$defs/names"}
  zifan:
    type: object
    additionalProperties: false
    properties:
      compressions: {type: array, minItems: 2, items: {type: number, minimum: 1}}
  summary:
    type: object
    additionalProperties: false
    properties:
      training_ecgs:
        type: object
        propertyNames: {enum: [rdb, cinc2017]}
        additionalProperties: {$ref: "#/$defs/count"}
      kept:
        type: object
        propertyNames: {enum: [resting, normal]}
        additionalProperties: {$ref: "#/$defs/probability"}
      faults:
        type: object
        additionalProperties: false
        properties:
          most: {$ref: "#/$defs/count"}
          seed: {$ref: "#/$defs/seed"}
  corrections:
    type: object
    additionalProperties: false
    properties:
      counts: {type: array, minItems: 1, items: {$ref: "#/$defs/several"}}
      users: {$ref: "#/$defs/count"}
      leads: {$ref: "#/$defs/names", minItems: 1}
      evaluations: {$ref: "#/$defs/count"}
  benchmark:
    type: object
    additionalProperties: false
    properties:
      methods: {$ref: "#/$defs/names", minItems: 1}
      wavelet_variants: {type: array, items: {type: string, pattern: ^wavelet_}}
      peers: {type: array, items: {enum: [neurokit2, prominence, wavedet, openecg, ecgdeli]}}
      snrs_db: {type: array, minItems: 1, items: {type: number}}
      peer_detectors: {type: array, items: {enum: [sleepecg, neurokit2, wfdb]}}
      sealed: {type: boolean}
$defs:
  options:
    type: object
    additionalProperties: false
    properties:
      optimizer: {enum: [cmaes, evolution]}
      evaluations: {$ref: "#/$defs/count"}
      extensions: {type: array, items: {enum: [offsets, noise, rate, morphology]}}
      steps: {$ref: "#/$defs/count"}
      pace: {type: number, exclusiveMinimum: 0}
      shares: {type: object, additionalProperties: {type: number, exclusiveMinimum: 0}}
      clusters: {$ref: "#/$defs/count"}
      states:
        oneOf:
          - const: bic
          - {type: array, minItems: 6, maxItems: 6, items: {$ref: "#/$defs/count"}}
      seeding: {enum: [random, shape]}
      skip_p: {type: boolean}
      compression: {type: number, minimum: 1}
      stiffness: {type: number, minimum: 0}
  guards:
    type: object
    propertyNames: {enum: [q_noise, s_noise, qrs_on_shift, qrs_off_shift, p_clearance]}
    additionalProperties: {type: number}
  names: {type: array, items: {type: string}}
  seed: {type: integer, minimum: 0}
  count: {type: integer, minimum: 1}
  several: {type: integer, minimum: 2}
  probability: {type: number, minimum: 0, maximum: 1}
  evolution:
    type: object
    additionalProperties: false
    properties:
      individuals: {$ref: "#/$defs/several"}
      generations: {$ref: "#/$defs/count"}
      pressure: {$ref: "#/$defs/probability"}
      schedule: {type: boolean}
      crossover:
        type: object
        propertyNames: {enum: [arithmetic, heuristic, simple]}
        additionalProperties: {$ref: "#/$defs/probability"}
      mutation:
        type: object
        propertyNames: {enum: [uniform, non_uniform, multi_non_uniform]}
        additionalProperties: {$ref: "#/$defs/probability"}
