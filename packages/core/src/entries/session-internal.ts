// What the adapters and the command need to run Oracle's SQL. It may change in any release.

export { oracleConnection } from '../adapters/as-oracle.js';
export * from '../session/api.js';
export type { DriverConnection, Rejection } from '../session/driver.js';
export type { Engine } from '../session/engine.js';
export type { Host, Link, Row } from '../session/host.js';
export { readAllDefinitions } from '../session/definitions.js';
export { asking, bareNamesFirst, joinSchemas, readSchema } from '../session/read-schema.js';
