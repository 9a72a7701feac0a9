/* A scaly serpent with eight bones, and what the three paths have in common. */
#ifndef MODEL_H
#define MODEL_H

#include "../common/platform.h"

#include <GL/gl.h>
#include <GL/glext.h>

enum { BONES = 8, RINGS = 97, SIDES = 33, VERTICES = RINGS * SIDES };
/* The texture units. The last two hold a cube map that normalises its coordinates. */
enum { NORMAL_MAP_UNIT, SKIN_UNIT, LIGHT_UNIT, HALFWAY_UNIT, UNITS };

typedef struct {
    GLfloat position[3], tex_coord[2], weights[2];
    /* The axes of the normal map: the tangent, the binormal and the normal. */
    GLfloat axes[3][3];
    GLushort bones[2];
} Vertex;

/* Five vectors, as a vertex program gets them. */
typedef struct {
    /* The top of the matrix from the model to the eye. */
    GLfloat rows[3][4];
    /* The direction of the light, and that halfway to the eye, taken back to the model. */
    GLfloat light[4], halfway[4];
} Bone;

extern Vertex vertices[VERTICES];
extern Bone bones[BONES];
extern const GLfloat AMBIENT[4], HIGHLIGHT[4];

/* Builds the mesh, poses it, and binds and enables its textures. */
void model_create(void);
/* Draws from whichever arrays are enabled. */
void model_draw(void);

/* Each computes skin * (ambient + N.L) + highlight * (N.H)^8, and may leave any state behind. */
void draw_by_nvidia(void);
void draw_by_ati(void);
void draw_by_arb(void);

/* Ends the program unless GL has the extension. */
void require(const char *extension);

/* Declares a variable that holds one of GL's functions, and that has its name. */
#define LOAD(type, name) const type name = (type)offscreen_function(#name)

#endif
