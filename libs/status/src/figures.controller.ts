import { Controller, Get, type Type } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import { type Figures, figuresAnswer } from '#contracts';
import { Answers, figures } from '#platform';

/** What `coppice status` shows of a service. */
export function figuresController(service: string): Type {
  @AdminApi('operations')
  @Controller(`admin/api/status/${service}`)
  class FiguresController {
    @Get()
    @Needs('operations', 'view')
    @Answers(200, `Give the figures of the ${service} process that answers`, figuresAnswer)
    async read(): Promise<Figures> {
      return { figures: await figures() };
    }
  }
  // OpenAPI names each operation after its class.
  return Object.defineProperty(FiguresController, 'name', { value: `${service}Figures` });
}
