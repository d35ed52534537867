import { Controller, Get } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import {
  type List,
  type ProblemDetails,
  type ServiceStatus,
  listSchema,
  serviceStatus,
  wholeList,
} from '#contracts';
import { Answers, Config, Health, messageOf } from '#platform';
import { SERVICE_URLS } from '../forwarding/forward.js';

const PATIENCE_MS = 3000;

@AdminApi('operations')
@Controller('admin/api/services')
export class ServicesController {
  constructor(
    private readonly config: Config,
    private readonly health: Health,
  ) {}

  /** Of several replicas, that which its address leads to. */
  @Get()
  @Needs('operations', 'view')
  @Answers(200, 'Tell whether each service is ready', listSchema('services', serviceStatus))
  async list(): Promise<List<'services', ServiceStatus>> {
    const failures = (await this.health.failures()).map((failure) => failure.join(': ')).join('; ');
    const own = { state: failures ? 'not ready' : 'ready', detail: failures || null } as const;
    const others = SERVICE_URLS.map(async (setting) => ({
      name: setting.split('_')[1]!.toLowerCase(),
      ...(this.config.embedded ? own : await statusAt(this.config.env[setting], setting)),
    }));
    return wholeList('services', [{ name: 'gateway', ...own }, ...(await Promise.all(others))]);
  }
}

async function statusAt(
  url: string | undefined,
  setting: string,
): Promise<Omit<ServiceStatus, 'name'>> {
  if (url === undefined) return { state: 'unreachable', detail: `${setting} is not set` };
  try {
    const response = await fetch(new URL('/health/ready', url), {
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const { detail } = (await response.json()) as ProblemDetails;
    return response.ok ? { state: 'ready', detail: null } : { state: 'not ready', detail };
  } catch (error) {
    return { state: 'unreachable', detail: messageOf(error) };
  }
}
