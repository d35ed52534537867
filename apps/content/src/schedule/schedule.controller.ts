import { Body, Controller, Put } from '@nestjs/common';
import { NeedsInTree } from '#access';
import { type NodeAnswer, type ScheduleInput, nodeAnswer, scheduleInput } from '#contracts';
import { Answers } from '#platform';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import type { Written } from '../written.js';
import { setSchedule } from './schedule.js';
import { Scheduler } from './scheduler.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class ScheduleController {
  constructor(
    private readonly nodes: NodeCommands,
    private readonly scheduler: Scheduler,
  ) {}

  @Put('schedule')
  @NeedsInTree('live')
  @Answers(200, 'Set when a translation is published and unpublished; null cancels', nodeAnswer)
  async schedule(
    @Asked() asked: NodeRequest,
    @Body({ schema: scheduleInput }) input: ScheduleInput,
  ): Promise<Written<NodeAnswer>> {
    const written = await this.nodes.change(asked, (...found) => setSchedule(...found, input));
    this.scheduler.wake();
    return written;
  }
}
