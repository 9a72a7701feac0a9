/* An octopus, skinned with GL_ARB_matrix_palette. */
#ifndef CREATURE_H
#define CREATURE_H

#include "../common/platform.h"

void creature_create(GlFunction (*load)(const char *name));
void creature_draw(int width, int height, float seconds);

#endif
