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

enum { WORLD_VERTICES = 3 * 128 * 128 };
void world_set_up(void);
void world_buffers_set_up(void);
void bind_world_texture(int number);
/* Points the arrays at the world's buffer, from this vertex on. */
void point_at_world_vertex(int first);
void surfaces_draw(int frame);
void lightmaps_draw(int frame);
void patched_draw(int frame);
void streamed_draw(int frame);
void load_draw(int frame);

void glsl_set_up(void);
void glsl_draw(int frame);
void first_use_set_up(void);
void first_use_draw(int frame);
void arb_set_up(void);
void arb_draw(int frame);

extern int size;
void many_draws(int frame);
void many_vertices(int frame);
void many_lists(int frame);
void many_textures(int frame);

void noise_set_up(void);
void gradient_set_up(void);
void video_565(int frame);
void video_1555(int frame);
void video_8888(int frame);
void video_grey_16(int frame);
void draw_pixels_565(int frame);
void bitmap_text(int frame);
void rgba_level(int frame);
void s3tc_level(int frame);
void s3tc_cache(int frame);
void volume(int frame);
void resized_target(int frame);

void mesh_set_up(void);
void parts_set_up(void);
void vertex_shader_set_up(void);
void names_set_up(void);
void pick_mesh(int frame);
void pick_lists(int frame);
void pick_shaded(int frame);
void feedback(int frame);
void point_cloud(int frame);
void instances(int frame);
void many_names(int frame);
void many_windows(int frame);

/* Turns on one directional light, with the default material. */
void light_scene(void);

#endif
