// What the adapters and the command need of the porter. It may change in any release.

export { portDdlText, type PortedDdl } from '../ddl/script.js';
export { Porter, type Executable, type Outline } from '../pipeline/oracle/porter.js';
export { dialectNames } from '../engines/index.js';
export { findEngine } from '../engines/oracle-sql.js';
