/* What the benchmark draws. The same binary runs on every driver. */
#ifndef WORKLOADS_H
#define WORKLOADS_H

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>

#include "../examples/common/platform.h"

void skin_set_up(void);
void skin_draw(int frame);

void textures_set_up(void);
void immediate_draw(int frame);
void churn_draw(int frame);
void stutter_draw(int frame);

void tiles_set_up(void);
void draws_draw(int frame);
void one_call_draw(int frame);
void lists_draw(int frame);

extern int size;
void many_draws(int frame);
void many_vertices(int frame);
void many_lists(int frame);
void many_textures(int frame);

/* Turns on one directional light, with the default material. */
void light_scene(void);

#endif
