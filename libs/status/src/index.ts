export { figuresController } from './figures.controller.js';
export { verificationOf } from './verification.js';
