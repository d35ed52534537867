import { Injectable } from '@nestjs/common';
import { Mailer } from '#platform';
import { Project, type SendMail } from '#project';

/** The `mail` of tasks and subscribers. */
@Injectable()
export class ProjectMail {
  constructor(
    private readonly project: Project,
    private readonly mailer: Mailer,
  ) {}

  readonly send: SendMail = async (message) => {
    const { sendTemplateMail } = await import('#templates');
    await sendTemplateMail(this.mailer, this.project.folder, message);
  };
}
