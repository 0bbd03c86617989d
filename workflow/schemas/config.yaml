$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  results: {type: string}
  synthetic: {type: boolean}
  sources: {type: array, items: {type: string}}
  delineator:
    type: object
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/seed"}
      splits: {$ref: "#/$defs/count"}
      ea1: {$ref: "#/$defs/evolution"}
      ea2: {$ref: "#/$defs/evolution"}
      experiments:
        type: object
        propertyNames: {pattern: "^\\w+$"}
        additionalProperties:
          type: object
          additionalProperties: false
          required: [bias_floor_ms, verify]
          properties:
            bias_floor_ms: {type: number, minimum: 0}
            verify: {type: boolean}
            ea1: {$ref: "#/$defs/evolution"}
            ea2: {$ref: "#/$defs/evolution"}
      featured: {type: string}
      convergence:
        type: object
        additionalProperties: false
        properties:
          individuals: {type: array, minItems: 1, items: {$ref: "#/$defs/several"}}
          runs: {$ref: "#/$defs/count"}
$defs:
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
