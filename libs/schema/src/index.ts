export { DEFAULT_TYPE, checkFields, checkType } from './content-types.js';
