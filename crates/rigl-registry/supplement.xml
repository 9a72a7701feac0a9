<?xml version="1.0" encoding="UTF-8"?>
<!-- The enums, commands and extensions that gl.xml lacks, in its own form. -->
<registry>
  <!-- SGIS_multitexture as drivers shipped it, and as Quake and its kin call it. -->
  <enums>
    <enum value="0x835B" name="GL_SELECTED_TEXTURE_SGIS"/>
    <enum value="0x835C" name="GL_SELECTED_TEXTURE_COORD_SET_SGIS"/>
    <enum value="0x835D" name="GL_MAX_TEXTURES_SGIS"/>
    <enum value="0x835E" name="GL_TEXTURE0_SGIS"/>
    <enum value="0x835F" name="GL_TEXTURE1_SGIS"/>
  </enums>
  <!-- The format of rigl's program binaries: "rigl", far from every enum that Khronos has given out. -->
  <enums>
    <enum value="0x7269676C" name="GL_PROGRAM_BINARY_FORMAT_RIGL"/>
  </enums>
  <!-- ATI_texture_compression_3dc has no text. -->
  <enums>
    <enum value="0x8837" name="GL_COMPRESSED_LUMINANCE_ALPHA_3DC_ATI"/>
  </enums>
  <commands>
    <command><proto>void <name>glMultiTexCoord1sSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLshort</ptype> <name>s</name></param></command>
    <command><proto>void <name>glMultiTexCoord1svSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="1">const <ptype>GLshort</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord1iSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>s</name></param></command>
    <command><proto>void <name>glMultiTexCoord1ivSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="1">const <ptype>GLint</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord1fSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLfloat</ptype> <name>s</name></param></command>
    <command><proto>void <name>glMultiTexCoord1fvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="1">const <ptype>GLfloat</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord1dSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLdouble</ptype> <name>s</name></param></command>
    <command><proto>void <name>glMultiTexCoord1dvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="1">const <ptype>GLdouble</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord2sSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLshort</ptype> <name>s</name></param>
      <param><ptype>GLshort</ptype> <name>t</name></param></command>
    <command><proto>void <name>glMultiTexCoord2svSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="2">const <ptype>GLshort</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord2iSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>s</name></param>
      <param><ptype>GLint</ptype> <name>t</name></param></command>
    <command><proto>void <name>glMultiTexCoord2ivSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="2">const <ptype>GLint</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord2fSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLfloat</ptype> <name>s</name></param>
      <param><ptype>GLfloat</ptype> <name>t</name></param></command>
    <command><proto>void <name>glMultiTexCoord2fvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="2">const <ptype>GLfloat</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord2dSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLdouble</ptype> <name>s</name></param>
      <param><ptype>GLdouble</ptype> <name>t</name></param></command>
    <command><proto>void <name>glMultiTexCoord2dvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="2">const <ptype>GLdouble</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord3sSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLshort</ptype> <name>s</name></param>
      <param><ptype>GLshort</ptype> <name>t</name></param><param><ptype>GLshort</ptype> <name>r</name></param></command>
    <command><proto>void <name>glMultiTexCoord3svSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="3">const <ptype>GLshort</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord3iSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>s</name></param>
      <param><ptype>GLint</ptype> <name>t</name></param><param><ptype>GLint</ptype> <name>r</name></param></command>
    <command><proto>void <name>glMultiTexCoord3ivSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="3">const <ptype>GLint</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord3fSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLfloat</ptype> <name>s</name></param>
      <param><ptype>GLfloat</ptype> <name>t</name></param><param><ptype>GLfloat</ptype> <name>r</name></param></command>
    <command><proto>void <name>glMultiTexCoord3fvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="3">const <ptype>GLfloat</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord3dSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLdouble</ptype> <name>s</name></param>
      <param><ptype>GLdouble</ptype> <name>t</name></param><param><ptype>GLdouble</ptype> <name>r</name></param></command>
    <command><proto>void <name>glMultiTexCoord3dvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="3">const <ptype>GLdouble</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord4sSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLshort</ptype> <name>s</name></param>
      <param><ptype>GLshort</ptype> <name>t</name></param><param><ptype>GLshort</ptype> <name>r</name></param><param><ptype>GLshort</ptype> <name>q</name></param></command>
    <command><proto>void <name>glMultiTexCoord4svSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="4">const <ptype>GLshort</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord4iSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>s</name></param>
      <param><ptype>GLint</ptype> <name>t</name></param><param><ptype>GLint</ptype> <name>r</name></param><param><ptype>GLint</ptype> <name>q</name></param></command>
    <command><proto>void <name>glMultiTexCoord4ivSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="4">const <ptype>GLint</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord4fSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLfloat</ptype> <name>s</name></param>
      <param><ptype>GLfloat</ptype> <name>t</name></param><param><ptype>GLfloat</ptype> <name>r</name></param><param><ptype>GLfloat</ptype> <name>q</name></param></command>
    <command><proto>void <name>glMultiTexCoord4fvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="4">const <ptype>GLfloat</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMultiTexCoord4dSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLdouble</ptype> <name>s</name></param>
      <param><ptype>GLdouble</ptype> <name>t</name></param><param><ptype>GLdouble</ptype> <name>r</name></param><param><ptype>GLdouble</ptype> <name>q</name></param></command>
    <command><proto>void <name>glMultiTexCoord4dvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="4">const <ptype>GLdouble</ptype> *<name>v</name></param></command>
    <command><proto>void <name>glMTexCoord2fSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLfloat</ptype> <name>s</name></param>
      <param><ptype>GLfloat</ptype> <name>t</name></param><alias name="glMultiTexCoord2fSGIS"/></command>
    <command><proto>void <name>glMTexCoord2fvSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param len="2">const <ptype>GLfloat</ptype> *<name>v</name></param><alias name="glMultiTexCoord2fvSGIS"/></command>
    <command><proto>void <name>glMultiTexCoordPointerSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>size</name></param>
      <param><ptype>GLenum</ptype> <name>type</name></param><param><ptype>GLsizei</ptype> <name>stride</name></param><param>const void *<name>pointer</name></param></command>
    <command><proto>void <name>glMTexCoordPointerSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param><param><ptype>GLint</ptype> <name>size</name></param>
      <param><ptype>GLenum</ptype> <name>type</name></param><param><ptype>GLsizei</ptype> <name>stride</name></param><param>const void *<name>pointer</name></param><alias name="glMultiTexCoordPointerSGIS"/></command>
    <command><proto>void <name>glSelectTextureSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param></command>
    <command><proto>void <name>glSelectTextureCoordSetSGIS</name></proto>
      <param><ptype>GLenum</ptype> <name>target</name></param></command>
  </commands>
  <extensions>
    <extension name="GL_SGIS_multitexture">
      <require>
        <enum name="GL_SELECTED_TEXTURE_SGIS"/><enum name="GL_MAX_TEXTURES_SGIS"/>
        <enum name="GL_TEXTURE0_SGIS"/><enum name="GL_TEXTURE1_SGIS"/>
        <command name="glMultiTexCoord1sSGIS"/><command name="glMultiTexCoord1svSGIS"/>
        <command name="glMultiTexCoord1iSGIS"/><command name="glMultiTexCoord1ivSGIS"/>
        <command name="glMultiTexCoord1fSGIS"/><command name="glMultiTexCoord1fvSGIS"/>
        <command name="glMultiTexCoord1dSGIS"/><command name="glMultiTexCoord1dvSGIS"/>
        <command name="glMultiTexCoord2sSGIS"/><command name="glMultiTexCoord2svSGIS"/>
        <command name="glMultiTexCoord2iSGIS"/><command name="glMultiTexCoord2ivSGIS"/>
        <command name="glMultiTexCoord2fSGIS"/><command name="glMultiTexCoord2fvSGIS"/>
        <command name="glMultiTexCoord2dSGIS"/><command name="glMultiTexCoord2dvSGIS"/>
        <command name="glMultiTexCoord3sSGIS"/><command name="glMultiTexCoord3svSGIS"/>
        <command name="glMultiTexCoord3iSGIS"/><command name="glMultiTexCoord3ivSGIS"/>
        <command name="glMultiTexCoord3fSGIS"/><command name="glMultiTexCoord3fvSGIS"/>
        <command name="glMultiTexCoord3dSGIS"/><command name="glMultiTexCoord3dvSGIS"/>
        <command name="glMultiTexCoord4sSGIS"/><command name="glMultiTexCoord4svSGIS"/>
        <command name="glMultiTexCoord4iSGIS"/><command name="glMultiTexCoord4ivSGIS"/>
        <command name="glMultiTexCoord4fSGIS"/><command name="glMultiTexCoord4fvSGIS"/>
        <command name="glMultiTexCoord4dSGIS"/><command name="glMultiTexCoord4dvSGIS"/>
        <command name="glMTexCoord2fSGIS"/><command name="glMTexCoord2fvSGIS"/>
        <command name="glMultiTexCoordPointerSGIS"/><command name="glMTexCoordPointerSGIS"/>
        <command name="glSelectTextureSGIS"/><command name="glSelectTextureCoordSetSGIS"/>
        <enum name="GL_SELECTED_TEXTURE_COORD_SET_SGIS"/>
      </require>
    </extension>
    <extension name="GL_OES_get_program_binary">
      <require><enum name="GL_PROGRAM_BINARY_FORMAT_RIGL"/></require>
    </extension>
    <extension name="GL_ARB_map_buffer_range">
      <require>
        <enum name="GL_BUFFER_ACCESS_FLAGS"/><enum name="GL_BUFFER_MAP_LENGTH"/><enum name="GL_BUFFER_MAP_OFFSET"/>
      </require>
    </extension>
    <extension name="GL_EXT_debug_label">
      <require><enum name="GL_SAMPLER"/></require>
    </extension>
    <extension name="GL_ATI_texture_compression_3dc">
      <require><enum name="GL_COMPRESSED_LUMINANCE_ALPHA_3DC_ATI"/></require>
    </extension>
    <extension name="GL_ARB_texture_compression_rgtc">
      <require><enum name="GL_SIGNED_NORMALIZED"/><enum name="GL_COMPRESSED_RED"/><enum name="GL_COMPRESSED_RG"/></require>
    </extension>
  </extensions>
</registry>
