export { GatewayModule } from './gateway.module.js';
export { prepareGateway } from './prepare.js';
